table_name: dim_order_line
domain: orders
description: Each order line with its header and price, as they were at each time.
grain: One row per version of a line, or of an order that has none
scd_type: 2
primary_key:
  columns: [order_line_key]
business_key:
  columns: [order_id, line_number]
load:
  source: order_headers
  change_points: header_lines
  joins:
    - {source: order_lines, using: [order_id]}
    - {source: prices, using: [article]}
columns:
  - name: order_line_key
    type: STRING
    nullable: false
    description: One version of a line.
  - name: order_id
    type: BIGINT
    nullable: false
    description: The order's number.
  - name: line_number
    type: INT
    description: NULL while the order has no line.
  - name: customer
    type: STRING
    description: Who ordered.
  - name: status
    type: STRING
    description: Draft or confirmed.
  - name: article
    type: STRING
    description: What was ordered.
  - name: quantity
    type: INT
    description: How many.
  - name: price
    type: DECIMAL(8,2)
    description: The price of one at the time.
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
