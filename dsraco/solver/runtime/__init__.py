"""What runs need from the machine: compiled code, random streams, threads and a clock."""
