import type { SourceMatch } from '../../../core/edit/sql/source-match';
import { dispatch } from '../../../store/edits';
import { Button } from '../../kit/button';
import { Notice } from '../notice';
import type { PartProps } from './use-table-sql';

export const useSourceMatch = ({ sql }: PartProps) => sql.written?.match;

const counted = (names: readonly string[]) => (names.length === 1 ? 'column' : `${names.length} columns`);

/** Offers to make the table's columns those that its source query returns. */
export function ColumnOffers({ table, match: { extra, missing } }: PartProps & { match: SourceMatch }) {
  const { file } = table;
  const add = () => dispatch({ type: 'addColumns', file, columns: extra.map((name) => ({ name, type: 'STRING' })) });
  const drop = () =>
    dispatch({
      type: 'batch',
      label: `drop ${missing.join(', ')}`,
      commands: missing.map((column) => ({ type: 'deleteColumn', file, column })),
    });
  return (
    <>
      {extra.length > 0 && (
        <Notice tone="info" actions={<Button onClick={add}>Add {counted(extra)}</Button>}>
          The query returns {extra.join(', ')}, which {table.name} does not have.
        </Notice>
      )}
      {missing.length > 0 && (
        <Notice tone="warning" actions={<Button onClick={drop}>Drop {counted(missing)}</Button>}>
          The query does not return {missing.join(', ')}.
        </Notice>
      )}
    </>
  );
}
