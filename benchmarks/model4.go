package main

var model4Tables []table
