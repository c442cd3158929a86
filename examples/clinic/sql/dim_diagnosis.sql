SELECT
  diagnosis.code AS diagnosis_code,
  diagnosis.title AS diagnosis,
  chapter.title AS chapter
FROM diagnosis_codes AS diagnosis
JOIN diagnosis_codes AS chapter ON chapter.code = diagnosis.parent_code
