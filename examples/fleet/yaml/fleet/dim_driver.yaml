table_name: dim_driver
domain: fleet
description: Everyone who has driven for us.
grain: One row per driver
scd_type: 1
primary_key:
  columns: [driver_id]
load:
  style: fabricks
  source: drivers
columns:
  - name: driver_id
    type: INT
    nullable: false
    description: The driver's staff number.
  - name: driver_name
    type: STRING
    description: Name on the licence.
    pii: true
  - name: licence
    type: STRING
    description: Its class.
  - name: __timestamp
    type: TIMESTAMP
    description: When the row last changed.
  - name: __is_current
    type: BOOLEAN
    nullable: false
    description: True while they work for us.
  - name: __is_deleted
    type: BOOLEAN
    nullable: false
    description: True once they have left.
table_properties:
  entity_type: dimension
  contains_pii: true
