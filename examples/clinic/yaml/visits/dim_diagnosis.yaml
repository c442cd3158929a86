table_name: dim_diagnosis
domain: visits
description: Diagnoses, each with its chapter.
grain: One row per diagnosis
scd_type: 1
primary_key:
  columns: [diagnosis_code]
load:
  mode: complete
  checks:
    min_rows: 1
columns:
  - name: diagnosis_code
    type: STRING
    nullable: false
    description: The code in the list.
  - name: diagnosis
    type: STRING
    description: Its title.
  - name: chapter
    type: STRING
    description: The group that it belongs to.
table_properties:
  entity_type: dimension
