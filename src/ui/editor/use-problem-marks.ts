import { useMemo } from 'react';
import { useProblemsOf } from '../../store/designer';
import { fixesOf } from '../problems/fixes';
import type { Mark } from './marks';

export function useProblemMarks(file: string): readonly Mark[] {
  const problems = useProblemsOf(file);
  return useMemo(
    () =>
      problems.map((problem) => {
        const { message, severity, rule, at } = problem;
        return { message, severity, rule, line: at.line, column: at.column, fixes: fixesOf(problem) };
      }),
    [problems],
  );
}
