"""The classical methods: the forms of Foster and Cauer, the Foster preamble, and Bott and Duffin's cycle."""
