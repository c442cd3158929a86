SELECT
  receipt_id AS __key,
  receipt_id,
  driver_id,
  plate AS plate_code,
  litres,
  is_booked,
  scanned_at AS __order_duplicate_by_desc
FROM receipts
