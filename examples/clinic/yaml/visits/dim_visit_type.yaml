table_name: dim_visit_type
domain: visits
description: The flags of a visit, kept off the fact.
grain: One row per combination of flags that has occurred
primary_key:
  columns: [visit_type_key]
load:
  source: visits
columns:
  - name: visit_type_key
    type: INT
    nullable: false
    description: One combination.
  - name: service
    type: STRING
    description: What was booked.
  - name: is_urgent
    type: BOOLEAN
    description: Seen without an appointment.
  - name: is_remote
    type: BOOLEAN
    description: Held by video.
table_properties:
  entity_type: dimension
  dimension_pattern: junk
  flag_columns: [service, is_urgent, is_remote]
