description: A visit whose service has no fee fails the pre-run check, and the batch leaves no trace.
batches:
  - sources:
      patients: |
        patient_id,full_name,town,valid_from,valid_to,is_current
        1,Ines Duarte,Braga,2021-05-10,,true
      doctors: |
        doctor_code,doctor_name,specialty
        LM,Lena Moreau,General practice
      fees: |
        service,fee,valid_from,valid_to
        consultation,40.00,2024-01-01,
      visits: |
        visit_id,patient_id,doctor_code,service,started_at,minutes,is_urgent,is_remote,recorded_at
        1,1,LM,consultation,2025-01-01 09:00:00,15,false,false,2025-01-01 18:00:00
  - sources:
      visits: |
        visit_id,patient_id,doctor_code,service,started_at,minutes,is_urgent,is_remote,recorded_at
        2,1,LM,massage,2025-01-02 09:00:00,30,false,false,2025-01-02 18:00:00
    fails: true
    expect:
      fact_visit: |
        visit_id,fee
        1,40.00
      dim_visit_type: |
        service
        consultation
