description: Fabricks drops a row older than its region's latest, even for a van that it has never seen.
batches:
  - sources:
      vans: |
        van_id,plate,depot,__source,__operation,__timestamp
        1,NA-101,Harbour,north,upsert,2025-01-01
        1,NA-101,Old Town,north,upsert,2025-01-05
  - sources:
      vans: |
        van_id,plate,depot,__source,__operation,__timestamp
        2,NA-102,Harbour,north,upsert,2025-01-04
        2,SB-202,Airport,south,upsert,2025-01-04
    expect:
      dim_van: |
        plate,__valid_from,__valid_to
        NA-101,1900-01-01,2025-01-04 23:59:59
        NA-101,2025-01-05,9999-12-31
        SB-202,2025-01-04,9999-12-31
