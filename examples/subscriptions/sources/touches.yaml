name: touches
description: Visits from marketing campaigns.
kind: changes
columns:
  - {name: account_id, type: BIGINT}
  - {name: campaign, type: STRING}
  - {name: touched_at, type: TIMESTAMP}
