package main

var accuracyTables []table
