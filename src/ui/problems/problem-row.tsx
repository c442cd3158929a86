import { BellOff, CircleX, Info, TriangleAlert, Wrench } from 'lucide-react';
import type { LintProblem } from '../../store/designer';
import { useDesigner } from '../../store/designer';
import { reveal, useView } from '../../store/view';
import { Button } from '../kit/button';
import { Menu } from '../kit/menu';
import { waysToMend, waysToSwitchOff } from './fixes';
import styles from './problems.module.css';

export const SEVERITIES = {
  error: { Icon: CircleX, title: 'Errors' },
  warning: { Icon: TriangleAlert, title: 'Warnings' },
  info: { Icon: Info, title: 'Hints' },
};

function show({ at }: LintProblem) {
  reveal(at);
  if (useDesigner.getState().tableByFile.has(at.file)) useView.setState({ spotlight: { file: at.file } });
}

export function ProblemRow({ problem }: { problem: LintProblem }) {
  const { severity, message, rule, at } = problem;
  const { Icon } = SEVERITIES[severity];
  const switches = waysToSwitchOff(problem);
  const choices = waysToMend(problem);
  const [fix, another] = choices;
  return (
    <>
      <button type="button" className={styles.problem} data-tone={severity} onClick={() => show(problem)}>
        <Icon size={14} role="img" aria-label={severity} />
        <span>
          {message}{' '}
          <span className={styles.place} title={at.file}>
            {at.file.replace(/^yaml\/.*\//, '')}
            {at.line && `:${at.line}`} · {rule}
          </span>
        </span>
      </button>
      {another && (
        <Menu icon={Wrench} className={styles.fix} label="Choose a fix" align="end" items={choices}>
          <span>Choose a fix</span>
        </Menu>
      )}
      {fix && !another && (
        <Button icon={Wrench} className={styles.fix} title={fix.title} onClick={fix.run}>
          <span>{fix.title}</span>
        </Button>
      )}
      {switches.length > 0 && <Menu icon={BellOff} label={`Switch off ${rule}`} align="end" items={switches} />}
    </>
  );
}
