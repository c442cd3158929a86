table_name: dim_doctor
domain: people
description: The doctors on the rota. One who leaves is removed.
grain: One row per doctor
scd_type: 1
primary_key:
  columns: [doctor_key]
business_key:
  columns: [doctor_code]
load:
  source: doctors
  incremental: change_feed
  surrogate_key: identity
  unknown_member: true
columns:
  - name: doctor_key
    type: BIGINT
    nullable: false
    description: One doctor. Delta gives the number.
  - name: doctor_code
    type: STRING
    nullable: false
    description: Initials on the rota.
  - name: doctor_name
    type: STRING
    description: Name on the door.
  - name: specialty
    type: STRING
    description: What they practise now.
table_properties:
  entity_type: dimension
