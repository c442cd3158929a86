name: products
description: Changes to the catalogue.
kind: changes
columns:
  - {name: sku, type: STRING}
  - {name: name, type: STRING}
  - {name: category, type: STRING}
  - {name: list_price, type: "DECIMAL(10,2)"}
  - {name: updated_at, type: TIMESTAMP}
