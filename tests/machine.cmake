smale17_test(bss)
smale17_test(algebra smale17_algebra)
smale17_test(algorithm smale17_algorithm smale17_verify smale17_io)
