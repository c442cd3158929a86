table_name: dim_first_touch
domain: growth
description: The campaign that first brought each account to us.
grain: One row per account
scd_type: 0
primary_key:
  columns: [account_id]
load:
  source: touches
  sequence_by: touched_at
columns:
  - name: account_id
    type: BIGINT
    nullable: false
    description: The account.
  - name: campaign
    type: STRING
    description: Its first campaign. Later ones change nothing.
  - name: touched_at
    type: TIMESTAMP
    description: When that was.
table_properties:
  entity_type: dimension
