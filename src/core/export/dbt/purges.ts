import { placeholdersIn } from '../../compile';
import type { Input, LoadSpec } from '../../spec';
import { callOf } from './jinja';
import type { Places } from './places';

// A model is computed from what Silver holds, so a purge would take rows out of Gold that the design says to keep.

export const purgeMacro = (project: string) => `${project}_stop_on_purge`;

/** The sources that are only appended to, and that the table would lose rows with. */
export const appendedInputs = ({ inputs, isComplete, isView }: LoadSpec): Input[] =>
  isComplete || isView
    ? []
    : inputs.filter(
        ({ kind, relation }) => relation.layer === 'silver' && (kind === 'changes' || kind === 'undeclared'),
      );

/** What runs before the model, if anything. */
export function purgeHooks(spec: LoadSpec, places: Places): string[] | undefined {
  const calls = appendedInputs(spec).flatMap(({ relation }) => placeholdersIn(places.of(relation).text).map(callOf));
  return calls.length > 0
    ? [...new Set(calls)].map((call) => `{{ ${purgeMacro(places.project)}(${call}) }}`)
    : undefined;
}

export const purgeMacroFile = (
  project: string,
) => String.raw`{# Stops before a model is built if its source has lost rows since the last build. An UPDATE is a correction, and passes. #}
{% macro ${purgeMacro(project)}(source) -%}
  {%- set silver = load_relation(source) if execute and not var("allow_removal", false) -%}
  {%- if silver and silver.is_table and load_relation(this) -%}
    {%- set builds = [] -%}
    {%- for commit in run_query("DESCRIBE HISTORY " ~ this) if modules.re.match("CREATE|REPLACE|WRITE", commit["operation"]) -%}
      {%- set _ = builds.append(commit["timestamp"]) -%}
    {%- endfor -%}
    {%- for commit in run_query("DESCRIBE HISTORY " ~ source) if builds and commit["timestamp"] > builds[0] -%}
      {%- set facts = commit["operation"] ~ " " ~ commit["operationParameters"] ~ commit["operationMetrics"] -%}
      {%- set removes = "^(CREATE|REPLACE|RESTORE|TRUNCATE|DELETE(?!.*numDeletedRows\\W+0\\b))|[mM]ode\\W+(Overwrite|Complete)|numTargetRowsDeleted\\W+[1-9]" -%}
      {%- if modules.re.search(removes, facts) -%}
        {{- exceptions.raise_compiler_error(
          source ~ " has lost rows since " ~ this ~ " was built (" ~ commit["operation"] ~ ", version " ~ commit["version"] ~ "), " ~
          "and this build would lose them too. If the source is overwritten, give it kind: state or batch in the design. " ~
          "If the rows are to go, build once with --vars 'allow_removal: true'."
        ) -}}
      {%- endif -%}
    {%- endfor -%}
  {%- endif -%}
{%- endmacro %}
`;
