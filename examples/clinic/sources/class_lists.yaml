name: class_lists
description: Who came to the exercise class.
kind: changes
columns:
  - {name: class_date, type: DATE}
  - {name: patient_id, type: BIGINT}
