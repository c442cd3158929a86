description: An order stays open while any line does, and a price counts only while its line is there.
batches:
  - sources:
      order_lines: |
        order_id,line_number,article,site,quantity,valid_from,valid_to
        1,1,DOOR,Mill Lane,1,2025-01-01,2025-01-03
        1,2,WINDOW,Mill Lane,2,2025-01-01,2025-01-07
      prices: |
        article,price,valid_from,valid_to
        DOOR,200.00,2024-01-01,2025-01-05
        DOOR,999.00,2025-01-05,
        WINDOW,150.00,2024-01-01,
    expect:
      dim_order: |
        line_count,order_value,effective_from,effective_to,is_current
        2,500.00,2025-01-01,2025-01-03,false
        1,300.00,2025-01-03,2025-01-07,false
