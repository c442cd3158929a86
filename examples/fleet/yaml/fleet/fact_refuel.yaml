table_name: fact_refuel
domain: fleet
description: Fuel bought.
grain: One row per receipt
primary_key:
  columns: [receipt_id]
foreign_keys:
  - columns: [driver_id]
    references: dim_driver(driver_id)
load:
  style: fabricks
  update_where: NOT is_booked # the accounts are closed on these
measures:
  - {name: litres, aggregation: SUM}
columns:
  - name: receipt_id
    type: BIGINT
    nullable: false
    description: The receipt's number.
  - name: driver_id
    type: INT
    nullable: false
    description: Who paid.
  - name: plate_code
    type: STRING
    nullable: false
    description: The van's registration.
  - name: litres
    type: DECIMAL(6,2)
    nullable: false
    description: Fuel bought.
  - name: is_booked
    type: BOOLEAN
    nullable: false
    description: True once it is in the accounts.
table_properties:
  entity_type: fact
  grain_type: transaction
