description: A month that arrives late corrects the months that were carried forward past it.
batches:
  - sources:
      plans: |
        plan_code,plan_name,seat_price
        TEAM,Team,15.00
      revenue_changes: |
        month_end,account_id,plan_code,mrr
        2025-01-31,1,TEAM,30.00
        2025-04-30,1,TEAM,90.00
    expect:
      fact_revenue: |
        month_end,mrr
        2025-01-31,30.00
        2025-02-28,30.00
        2025-03-31,30.00
        2025-04-30,90.00
  - sources:
      revenue_changes: |
        month_end,account_id,plan_code,mrr
        2025-02-28,1,TEAM,45.00
    expect:
      fact_revenue: |
        month_end,mrr
        2025-01-31,30.00
        2025-02-28,45.00
        2025-03-31,45.00
        2025-04-30,90.00
