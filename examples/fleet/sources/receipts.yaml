name: receipts
description: Fuel receipts scanned since the last batch.
kind: state
columns:
  - {name: receipt_id, type: BIGINT}
  - {name: plate, type: STRING}
  - {name: driver_id, type: INT}
  - {name: litres, type: "DECIMAL(6,2)"}
  - {name: is_booked, type: BOOLEAN}
  - {name: scanned_at, type: TIMESTAMP}
