table_name: dim_van
domain: fleet
description: The vans of both regions, and where each was based.
grain: One row per version of a van of a region
scd_type: 2
primary_key:
  columns: [__source, van_id, __valid_from]
  composite: true
business_key:
  columns: [van_id]
load:
  style: fabricks
  source: vans
  rectify_as_upserts: true # without it, Fabricks loses the rows of a reload
  table_options:
    cluster_by: [van_id]
  timeout: 1800
columns:
  - name: __source
    type: STRING
    nullable: false
    description: The region that sent it.
  - name: van_id
    type: INT
    nullable: false
    description: The van's number in that region.
  - name: plate
    type: STRING
    description: Its registration.
  - name: depot
    type: STRING
    description: Where it was based.
  - name: __valid_from
    type: TIMESTAMP
    nullable: false
    description: First second of this version.
  - name: __valid_to
    type: TIMESTAMP
    nullable: false
    description: Last second of this version.
  - name: __is_current
    type: BOOLEAN
    nullable: false
    description: True on the version that holds now.
  - name: __is_deleted
    type: BOOLEAN
    nullable: false
    description: True on the version that a delete closed.
table_properties:
  entity_type: dimension
