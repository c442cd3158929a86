table_name: fuel_by_van
domain: fleet
description: Fuel bought for each van.
grain: One row per van
primary_key:
  columns: [plate_code]
load:
  style: fabricks
  mode: memory
columns:
  - name: plate_code
    type: STRING
    nullable: false
    description: The van's registration.
  - name: refuels
    type: BIGINT
    description: Receipts.
  - name: litres
    type: DECIMAL(12,2)
    description: Fuel bought.
table_properties:
  entity_type: other
