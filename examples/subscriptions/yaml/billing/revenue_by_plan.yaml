table_name: revenue_by_plan
domain: billing
description: Revenue and paying accounts for a dashboard.
grain: One row per plan per month
primary_key:
  columns: [month_end, plan_name]
  composite: true
load:
  pattern: aggregate_view
  source: fact_revenue
columns:
  - name: month_end
    type: DATE
    nullable: false
    description: The last day of the month.
  - name: plan_name
    type: STRING
    nullable: false
    description: From dim_plan, which the view reaches through the fact's key.
  - name: paying_accounts
    type: BIGINT
    description: Accounts with any revenue.
    lineage:
      transformation_logic: count_if(mrr > 0)
  - name: total_mrr
    type: DECIMAL(12,2)
    description: Their recurring revenue.
    lineage:
      transformation_logic: sum(mrr)
table_properties:
  entity_type: other
