table_name: fact_no_show_risk
domain: operations
description: How likely each patient is to miss their next visit.
grain: One row per patient
primary_key:
  columns: [patient_id]
foreign_keys:
  - columns: [patient_id]
    references: dim_patient(patient_id)
load:
  mode: invoke
  parents: [fact_visit]
  invoker_options:
    run:
      - {notebook: models/score_no_shows, timeout: 900}
measures:
  - {name: risk, aggregation: AVG, additivity: non_additive}
columns:
  - name: patient_id
    type: BIGINT
    nullable: false
    description: The patient.
  - name: risk
    type: DOUBLE
    description: From 0 to 1.
table_properties:
  entity_type: fact
  grain_type: transaction
