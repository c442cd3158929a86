table_name: visits_wide
domain: visits
description: Visits with all that describes them, for a tool that cannot join.
grain: One row per visit
primary_key:
  columns: [visit_id]
load:
  pattern: one_big_table
  source: fact_visit
columns:
  - name: visit_id
    type: BIGINT
    nullable: false
    description: The visit's number.
  - name: started_at
    type: TIMESTAMP
    description: When it began.
  - name: patient_town
    type: STRING
    description: The town in dim_patient.
  - name: doctor_name
    type: STRING
    description: From dim_doctor.
  - name: specialty
    type: STRING
    description: From dim_doctor.
  - name: service
    type: STRING
    description: From dim_visit_type.
  - name: is_urgent
    type: BOOLEAN
    description: From dim_visit_type.
  - name: minutes
    type: INT
    description: How long it lasted.
  - name: fee
    type: DECIMAL(8,2)
    description: What it cost.
table_properties:
  entity_type: other
