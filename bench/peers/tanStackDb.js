export * from '@tanstack/db'
