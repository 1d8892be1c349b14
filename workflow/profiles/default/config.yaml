cores: all
# Jobs write their files in one step, and sideward holds a lock that ends with the process. So a
# build that was killed resumes without --unlock.
rerun-incomplete: true
nolock: true
show-failed-logs: true
scheduler: greedy
quiet: [rules, host]
