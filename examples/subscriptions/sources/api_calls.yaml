name: api_calls
description: One row per call to the product.
kind: changes
columns:
  - {name: account_id, type: BIGINT}
  - {name: called_at, type: TIMESTAMP}
  - {name: http_status, type: INT}
  - {name: duration_ms, type: INT}
