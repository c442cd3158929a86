name: reminders
description: Text messages sent.
kind: changes
columns:
  - {name: reminder_id, type: BIGINT}
  - {name: patient_id, type: BIGINT}
  - {name: sent_at, type: TIMESTAMP}
