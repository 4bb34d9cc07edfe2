-- Lets one of the many processes sweep. args: milliseconds (until the next may). reply: yes.
allow_when_full()
reply.yes = call('SET', key('sweeping'), 1, 'NX', 'PX', args.milliseconds) and true
