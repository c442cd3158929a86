table_name: dim_order
domain: orders
description: What each order was worth at each time.
grain: One row per version of an order
scd_type: 2
primary_key:
  columns: [order_key]
business_key:
  columns: [order_id]
load:
  source: order_lines
  change_points: roll_up
  joins:
    - {source: prices, using: [article]}
columns:
  - name: order_key
    type: STRING
    nullable: false
    description: One version of an order.
  - name: order_id
    type: BIGINT
    nullable: false
    description: The order's number.
  - name: line_count
    type: BIGINT
    nullable: false
    description: Lines that it had.
    lineage:
      transformation_logic: count(*)
  - name: order_value
    type: DECIMAL(12,2)
    description: Its lines, at the prices of the time.
    lineage:
      transformation_logic: sum(quantity * price)
  - name: effective_from
    type: TIMESTAMP
    nullable: false
    description: Start of this version.
  - name: effective_to
    type: TIMESTAMP
    description: End of this version; NULL while it is current.
  - name: is_current
    type: BOOLEAN
    nullable: false
    description: True on the version that holds now.
table_properties:
  entity_type: dimension
