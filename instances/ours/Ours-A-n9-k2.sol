Route #1: 1 4 8
Route #2: 3 6 2 7 5
Cost 367
