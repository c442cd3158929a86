table_name: dim_patient
domain: people
description: Patients as they are today. Their history stays in Silver.
grain: One row per patient
primary_key:
  columns: [patient_id]
load:
  pattern: current_view
  source: patients
columns:
  - name: patient_id
    type: BIGINT
    nullable: false
    description: The patient's number.
  - name: full_name
    type: STRING
    description: Name on the record.
    pii: true
  - name: town
    type: STRING
    description: Where they live now.
table_properties:
  entity_type: dimension
  contains_pii: true
