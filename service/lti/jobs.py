from service.delivery.work import Work
from service.lti.rosters import due_rosters, fetch_due

work = Work("rosters", due_rosters, fetch_due)
