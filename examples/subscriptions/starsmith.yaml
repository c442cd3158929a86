format: 1
name: subscriptions
