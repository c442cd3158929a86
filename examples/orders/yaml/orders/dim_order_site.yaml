table_name: dim_order_site
domain: orders
description: How much each order sent to each building site at each time.
grain: One row per version of an order and a site
scd_type: 2
primary_key:
  columns: [order_site_key]
business_key:
  columns: [order_id, site]
load:
  source: order_lines
  change_points: composite_key
columns:
  - name: order_site_key
    type: STRING
    nullable: false
    description: One version of an order and a site.
  - name: order_id
    type: BIGINT
    nullable: false
    description: The order's number.
  - name: site
    type: STRING
    nullable: false
    description: Where the goods go.
  - name: total_quantity
    type: BIGINT
    nullable: false
    description: Pieces on order; 0 once the last line has gone.
    lineage:
      transformation_logic: sum(quantity)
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
