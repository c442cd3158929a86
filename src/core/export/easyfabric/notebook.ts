export const MODEL_PATH = 'Files/Model/DM/model.yaml';

export interface Cell {
  /** The table's name in the model. */
  readonly name: string;
  readonly loadType: 'full' | 'append' | 'appendwithdelete' | 'merge';
  readonly autoNullColumn: boolean;
  readonly query: string;
}

const marker = (kind: string) => `# ${kind} ********************`;

/** Nothing in the text can end the string, or look like the start of another cell. */
const longString = (text: string) =>
  `"""\n${text
    .replace(/[\\"]/g, '\\$&')
    .replace(
      /^#|[^\P{C}\n]|[\u2028\u2029]/gmu,
      (char) => `\\U${char.codePointAt(0)?.toString(16).padStart(8, '0')}`,
    )}\n"""`;

const SET_UP = `from easyfabric import LoadConfig, Model, load_data_gold
from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
# The preview fails on an overflow or a bad cast, and counts time in UTC.
spark.conf.set("spark.sql.ansi.enabled", "true")
spark.conf.set("spark.sql.session.timeZone", "UTC")


def load(name, query, load_type, auto_null_column):
    settings = {
        "model_object_name": name,
        "load_type": load_type,
        "dry_run": dry_run,
        "auto_null_column": auto_null_column,
        "log_row_count": log_row_count,
    }
    load_data_gold.modelloader(
        data_frame=spark.sql(query),
        load_config=LoadConfig.from_dict(settings),
        model_config=Model.from_yaml_file(model_path),
    )`;

const PARAMETERS = `model_path = "${MODEL_PATH}"
dry_run = False
log_row_count = True`;

const loadCall = ({ name, loadType, autoNullColumn, query }: Cell) =>
  `query = ${longString(query)}\nload("${name}", query, load_type="${loadType}", auto_null_column=${autoNullColumn ? 'True' : 'False'})`;

/** A notebook in the form that Fabric keeps in git, with a cell for each table. */
export const notebookOf = (cells: readonly Cell[]) =>
  `${[
    '# Fabric notebook source',
    marker('CELL'),
    '# Starsmith wrote this notebook. Change the design and export again, rather than editing it.',
    SET_UP,
    `\n${marker('PARAMETERS CELL')}`,
    PARAMETERS,
    ...cells.flatMap((cell) => [marker('CELL'), loadCall(cell)]),
  ].join('\n\n')}\n`;
