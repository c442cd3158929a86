format: 1
name: retail
catalog: main
schemas:
  silver: silver
  gold: gold
