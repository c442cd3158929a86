name: room_bookings
description: All bookings of each day that changed.
kind: state
columns:
  - {name: booking_date, type: DATE}
  - {name: room_code, type: STRING}
  - {name: booked_minutes, type: INT}
