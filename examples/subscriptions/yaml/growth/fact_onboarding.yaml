table_name: fact_onboarding
domain: growth
description: How far each account has come from sign-up to payment.
grain: One row per account
primary_key:
  columns: [account_id]
foreign_keys:
  - columns: [account_id]
    references: dim_first_touch(account_id)
load:
  source: onboarding
measures:
  - {name: days_to_activate, aggregation: AVG, additivity: non_additive}
  - {name: days_to_pay, aggregation: AVG, additivity: non_additive}
columns:
  - name: account_id
    type: BIGINT
    nullable: false
    description: The account.
  - name: signed_up_on
    type: DATE
    description: The day it signed up.
  - name: activated_on
    type: DATE
    description: The day of its first project.
  - name: first_paid_on
    type: DATE
    description: The day of its first payment.
  - name: days_to_activate
    type: INT
    description: From sign-up to the first project.
  - name: days_to_pay
    type: INT
    description: From sign-up to the first payment.
table_properties:
  entity_type: fact
  grain_type: accumulating_snapshot
  milestone_columns: [signed_up_on, activated_on, first_paid_on]
  lag_columns:
    days_to_activate: {from: signed_up_on, to: activated_on}
    days_to_pay: {from: signed_up_on, to: first_paid_on}
