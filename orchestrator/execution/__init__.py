"""From a plan to stored rows: store, batch, dispatch, follow."""
