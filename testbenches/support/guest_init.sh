#!/bin/busybox sh
# shellcheck shell=dash
# The only program of the guest of scripts/pull-the-plug. The kernel's command line sets $barrier.
set -e
export PATH=/bin
busybox mount -t devtmpfs dev /dev
while read -r module; do
  # One for a processor feature that the guest lacks does not load.
  busybox insmod "/modules/$module" || true
done </modules/order

/bin/mke2fs -q -t ext4 -O has_journal,extent,metadata_csum -b 4096 /dev/vda
busybox mount -t ext4 -o "barrier=${barrier:?}" /dev/vda /mnt

# Only with EXTRA is a commit durable in SQLite's usual journal mode. With -bail, the line that
# follows a commit is printed only if that has succeeded.
{
  echo "PRAGMA synchronous = EXTRA;"
  echo "CREATE TABLE commits (number INTEGER PRIMARY KEY, filler BLOB);"
  number=0
  while number=$((number + 1)); do
    echo "INSERT INTO commits VALUES ($number, randomblob(1 + abs(random() % 20000)));"
    echo ".print committed $number."
  done
} | sqlite3 -bail /mnt/test.db
