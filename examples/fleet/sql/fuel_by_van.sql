SELECT plate_code, count(*) AS refuels, sum(litres) AS litres
FROM fact_refuel
GROUP BY plate_code
