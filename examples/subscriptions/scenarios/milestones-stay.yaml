description: A row that leaves out a milestone does not erase it, and the lags use both rows.
batches:
  - sources:
      touches: |
        account_id,campaign,touched_at
        1,Search,2025-01-01
      onboarding: |
        account_id,signed_up_on,activated_on,first_paid_on
        1,2025-01-01,2025-01-03,
  - sources:
      onboarding: |
        account_id,signed_up_on,activated_on,first_paid_on
        1,,,2025-01-11
    expect:
      fact_onboarding: |
        signed_up_on,activated_on,first_paid_on,days_to_activate,days_to_pay
        2025-01-01,2025-01-03,2025-01-11,2,10
