@echo off
rem Your code goes here.
echo Hello, %~1
