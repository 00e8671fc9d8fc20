Route #1: 5 1 14 4 12 8
Route #2: 2 9 15 3
Route #3: 6 7 13 11 10
Cost 265
