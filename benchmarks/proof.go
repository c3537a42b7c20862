package main

var proofTables []table
