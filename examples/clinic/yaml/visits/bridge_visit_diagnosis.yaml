table_name: bridge_visit_diagnosis
domain: visits
description: The diagnoses of each visit.
grain: One row per diagnosis of a visit
primary_key:
  columns: [visit_id, diagnosis_code]
  composite: true
foreign_keys:
  - columns: [visit_id]
    references: fact_visit(visit_id)
  - columns: [diagnosis_code]
    references: dim_diagnosis(diagnosis_code)
load:
  source: visit_diagnoses
columns:
  - name: visit_id
    type: BIGINT
    nullable: false
    description: The visit.
  - name: diagnosis_code
    type: STRING
    nullable: false
    description: One of its diagnoses.
    lineage:
      silver_column: code
  - name: weight
    type: DECIMAL(5,4)
    nullable: false
    description: Its share of the visit. Multiply a fee by it, or the fee counts twice.
    lineage:
      transformation: DERIVED_CALCULATION
      transformation_logic: 1 / count(*) OVER (PARTITION BY visit_id)
table_properties:
  entity_type: bridge
