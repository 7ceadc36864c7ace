FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir --constraint /source/requirements.txt /source \
    && useradd --create-home wardroster
USER wardroster
WORKDIR /home/wardroster
RUN python -m solver.search.running
EXPOSE 8000
