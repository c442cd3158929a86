table_name: fact_class_attendance
domain: operations
description: Who came to the exercise class. There is nothing to measure but the rows.
grain: One row per patient per class
primary_key:
  columns: [class_date, patient_id]
  composite: true
foreign_keys:
  - columns: [patient_id]
    references: dim_patient(patient_id)
load:
  source: class_lists
columns:
  - name: class_date
    type: DATE
    nullable: false
    description: The day of the class.
  - name: patient_id
    type: BIGINT
    nullable: false
    description: Who came.
table_properties:
  entity_type: fact
  grain_type: factless
