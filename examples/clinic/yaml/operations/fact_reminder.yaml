table_name: fact_reminder
domain: operations
description: Reminders sent to patients. They never change.
grain: One row per reminder
primary_key:
  columns: [reminder_id]
foreign_keys:
  - columns: [patient_id]
    references: dim_patient(patient_id)
load:
  source: reminders
  mode: append
  incremental: {column: sent_at}
  checks:
    count_must_equal: reminders
columns:
  - name: reminder_id
    type: BIGINT
    nullable: false
    description: The message's number.
  - name: patient_id
    type: BIGINT
    nullable: false
    description: Who got it.
  - name: sent_at
    type: TIMESTAMP
    nullable: false
    description: When it was sent.
table_properties:
  entity_type: fact
  grain_type: transaction
