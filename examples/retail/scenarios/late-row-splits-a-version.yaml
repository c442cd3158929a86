description: A late row between two equal ones makes three versions out of one.
batches:
  - sources:
      customers: |
        customer_id,full_name,email,segment,city,country_code,updated_at,op
        1,Ada,ada@example.com,Guest,Oslo,NO,2025-01-01,insert
        1,Ada,ada@example.com,Guest,Oslo,NO,2025-01-09,update
    expect:
      dim_customer: |
        customer_id,segment,effective_from,effective_to
        -1,Unknown,1900-01-01,
        1,Guest,1900-01-01,
  - sources:
      customers: |
        customer_id,full_name,email,segment,city,country_code,updated_at,op
        1,Ada,ada@example.com,Member,Oslo,NO,2025-01-05,update
    expect:
      dim_customer: |
        customer_id,segment,effective_from,effective_to
        -1,Unknown,1900-01-01,
        1,Guest,1900-01-01,2025-01-05
        1,Member,2025-01-05,2025-01-09
        1,Guest,2025-01-09,
