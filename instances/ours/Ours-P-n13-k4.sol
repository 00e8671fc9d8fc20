Route #1: 3 1 8
Route #2: 7 2 11 12
Route #3: 4 9 5
Route #4: 6 10
Cost 473
