table_name: dim_plan
domain: accounts
description: Every plan that was ever on sale.
grain: One row per plan
scd_type: 1
primary_key:
  columns: [plan_key]
business_key:
  columns: [plan_code]
load:
  source: plans
  snapshot: true # a plan that the list leaves out has been withdrawn
  soft_delete: true
  unknown_member: true
columns:
  - name: plan_key
    type: INT
    nullable: false
    description: One plan. Numbers are never reused.
  - name: plan_code
    type: STRING
    nullable: false
    description: The code in the billing system.
  - name: plan_name
    type: STRING
    description: Name on the price list.
  - name: seat_price
    type: DECIMAL(8,2)
    description: Monthly price of a seat.
  - name: is_deleted
    type: BOOLEAN
    nullable: false
    description: True once the plan is withdrawn.
table_properties:
  entity_type: dimension
