"""What keeps the app running between reruns: sessions, the scheduler, jobs and warm-up."""
