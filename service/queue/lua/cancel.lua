-- args: id, cancelled_error.
local job = load_own('job', args.id)
recall()
allow_when_full()
if is_pending(job) then
    cancel_job(job)
end
remember(job.id)
reply.record = shown(job)
