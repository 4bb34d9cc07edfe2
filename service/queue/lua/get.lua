-- args: kind, id.
reply.record = shown(load_own(args.kind, args.id))
