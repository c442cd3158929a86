format: 1
name: fleet
