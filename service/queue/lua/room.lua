-- Refuses what create.lua would refuse for want of room. args: bytes.
local slot = idempotency_slot()
if not slot or call('EXISTS', slot) == 0 then
    check_queue_room('graph')
    check_storage_room(args.bytes)
end
