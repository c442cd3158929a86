table_name: fact_visit
domain: visits
description: Visits, with the fee that held when each began.
grain: One row per visit
primary_key:
  columns: [visit_id]
foreign_keys:
  - columns: [patient_id]
    references: dim_patient(patient_id)
  - columns: [doctor_key]
    references: dim_doctor(doctor_key)
  - columns: [visit_type_key]
    references: dim_visit_type(visit_type_key)
load:
  source: visits
  sequence_by: recorded_at
  joins:
    - {source: fees, using: [service], as_of: started_at}
  lookups:
    doctor_key:
      match: {doctor_code: doctor_code}
    visit_type_key:
      match: {service: service, is_urgent: is_urgent, is_remote: is_remote}
      on_miss: fail
  checks:
    ranges:
      minutes: {min: 1, max: 480}
    pre_run: |
      SELECT 'fail' AS __action, concat('There is no fee for ', service, '.') AS __message
      FROM visits
      LEFT ANTI JOIN fees USING (service)
    post_run: |
      SELECT 'warning' AS __action, 'A visit lasted over two hours.' AS __message, visit_id, minutes
      FROM fact_visit
      WHERE minutes > 120
measures:
  - {name: minutes, aggregation: SUM}
  - {name: fee, aggregation: SUM}
columns:
  - name: visit_id
    type: BIGINT
    nullable: false
    description: The visit's number.
  - name: patient_id
    type: BIGINT
    nullable: false
    description: Who was seen.
  - name: doctor_key
    type: BIGINT
    nullable: false
    description: Who saw them.
  - name: visit_type_key
    type: INT
    nullable: false
    description: The visit's flags.
  - name: started_at
    type: TIMESTAMP
    nullable: false
    description: When it began.
  - name: minutes
    type: INT
    nullable: false
    description: How long it lasted.
  - name: fee
    type: DECIMAL(8,2)
    nullable: false
    description: What it cost.
table_properties:
  entity_type: fact
  grain_type: transaction
