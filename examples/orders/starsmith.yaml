format: 1
name: orders
