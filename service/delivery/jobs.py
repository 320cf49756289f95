from service.delivery.sending import due_receivers, send_some
from service.delivery.work import Work

work = Work("deliveries", due_receivers, send_some)
